-- The numeric workloads for LuaJIT, the fastest JIT for a dynamic language: luajit numeric.lua NAME
-- A size must appear here as it does in the awk program, and nowhere else: the harness replaces it in both.
local w = {}
function w.collatz()
  local longest, winner = 0, 0
  for start = 1, 400000 - 1 do
    local steps, n = 0, start
    while n ~= 1 do n = n % 2 ~= 0 and 3 * n + 1 or n / 2; steps = steps + 1 end
    if steps > longest then longest, winner = steps, start end
  end
  print(winner .. " " .. longest)
end
function w.editdistance()
  local seed, n, row = 7, 3500, {}
  local function dna(len)
    local s = ""
    for _ = 1, len do seed = seed * 16807 % 2147483647; s = s .. ("ACGT"):sub(seed % 4 + 1, seed % 4 + 1) end
    return s
  end
  local p, q = dna(n), dna(n)
  for j = 0, n do row[j] = j end
  for i = 1, n do
    local diagonal = row[0]; row[0] = i
    for j = 1, n do
      local best = math.min(diagonal + (p:byte(i) ~= q:byte(j) and 1 or 0), math.min(row[j], row[j - 1]) + 1)
      diagonal, row[j] = row[j], best
    end
  end
  print(row[n])
end
function w.fib()
  local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
  print(fib(38))
end
function w.mandelbrot()
  local n, total = 900, 0
  for row = 0, n - 1 do for col = 0, n - 1 do
    local cr, ci, zr, zi, k = 2 * col / n - 1.5, 2 * row / n - 1, 0, 0, 0
    while k < 200 and zr * zr + zi * zi <= 4 do zr, zi, k = zr * zr - zi * zi + cr, 2 * zr * zi + ci, k + 1 end
    total = total + k
  end end
  print(total)
end
function w.matmul()
  local n, a, b, c, trace = 220, {}, {}, {}, 0
  for i = 1, n do
    a[i], b[i], c[i] = {}, {}, {}
    for j = 1, n do a[i][j], b[i][j] = (i + j) / n, (i - 2 * j) / n end
  end
  for i = 1, n do for j = 1, n do
    local s = 0
    for k = 1, n do s = s + a[i][k] * b[k][j] end
    c[i][j] = s
  end end
  for i = 1, n do trace = trace + c[i][i] end
  print(("%.6f"):format(trace))
end
function w.nbody()
  local n, dt, x, y, m, vx, vy = 8, 0.001, {}, {}, {}, {}, {}
  for i = 1, n do x[i], y[i], m[i], vx[i], vy[i] = i, i * i / 10, 1 / i, 0, 0 end
  for _ = 1, 250000 do
    for i = 1, n do for j = i + 1, n do
      local dx, dy = x[i] - x[j], y[i] - y[j]
      local d = dx * dx + dy * dy + 0.01
      local f = dt / (d * math.sqrt(d))
      vx[i], vy[i] = vx[i] - dx * m[j] * f, vy[i] - dy * m[j] * f
      vx[j], vy[j] = vx[j] + dx * m[i] * f, vy[j] + dy * m[i] * f
    end end
    for i = 1, n do x[i], y[i] = x[i] + dt * vx[i], y[i] + dt * vy[i] end
  end
  print(("%.9f %.9f"):format(x[1], y[1]))
end
function w.quicksort()
  local function sort(a, lo, hi)
    if lo >= hi then return end
    local pivot, i, j = a[math.floor((lo + hi) / 2)], lo, hi
    while i <= j do
      while a[i] < pivot do i = i + 1 end
      while a[j] > pivot do j = j - 1 end
      if i <= j then a[i], a[j] = a[j], a[i]; i, j = i + 1, j - 1 end
    end
    sort(a, lo, j); sort(a, i, hi)
  end
  local n, seed, v = 1000000, 1, {}
  for i = 1, n do seed = seed * 16807 % 2147483647; v[i] = seed end
  sort(v, 1, n)
  print(v[1] .. " " .. v[n / 2] .. " " .. v[n])
end
function w.sieve()
  local limit, composite, primes = 5000000, {}, 0
  for i = 2, limit do
    if not composite[i] then
      primes = primes + 1
      for j = i * i, limit, i do composite[j] = 1 end
    end
  end
  print(primes)
end
w[arg[1]]()
