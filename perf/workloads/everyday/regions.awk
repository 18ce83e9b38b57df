# Regions cut out of long sequences that a first file supplied.
# arguments: genome.txt regions.txt
NR == FNR { sequence[$1] = $2; next }
{ piece = substr(sequence[$1], $2, $3); print $1 ":" $2, piece, gsub(/[GC]/, "&", piece) / $3 }
