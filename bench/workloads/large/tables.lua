local function fib(n)
  if n < 2 then return n end
  return fib(n - 1) + fib(n - 2)
end

local words, state = {}, 1
for i = 1, 100000 do
  state = state * 48271 % 2147483647
  words[i] = string.format("%x", state)
end
table.sort(words)

local area = 0
for i = 1, 3000000 do area = area + math.sqrt(i) / (i + 1) end
print(fib(31), words[50000], #table.concat(words):gsub("%a+", ""), string.format("%.6f", area))
