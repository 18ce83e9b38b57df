# Calls and recursion.
# sizes: 30 38 43
# yardsticks: numeric.c numeric.lua
function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) }
BEGIN { print fib(38) }
