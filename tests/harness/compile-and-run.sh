#!/usr/bin/env bash
# usage: compile-and-run.sh JITAWK AWK-ARGUMENT...
# Acts as an awk by way of --compile. The executable gets -F, -v and the operands; the compiler the rest.
jitawk=$1
shift
compile=() run=() has_program=false

while [[ ${1-} == -?* ]]; do
    option=("$1")
    shift
    case ${option[0]} in
    --) break ;;
    -[FvfeEilW] | --assign | --field-separator | --file | --source | --exec | --include | --load)
        option+=("${@:1:1}")
        shift
        ;;
    esac
    case ${option[0]} in
    -[Fv]* | --assign* | --field-separator*) run+=("${option[@]}") ;;
    *) compile+=("${option[@]}") ;;
    esac
    case ${option[0]} in
    -[fe]* | --file* | --source*) has_program=true ;;
    -E* | --exec*) has_program=true && break ;;
    esac
done
if ! $has_program && (($#)); then
    compile+=(-- "$1")
    shift
fi

# The runner removes TMPDIR after each test.
executable=$(mktemp -d)/jitawk
"$jitawk" --compile="$executable" "${compile[@]}" || exit
# An option such as --version does its work without compiling anything.
[[ -e $executable ]] || exit 0
exec "$executable" "${run[@]}" -- "$@"
