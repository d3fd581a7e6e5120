local function map(f, list)
  if list then return { f(list[1]), map(f, list[2]) } end
  return nil
end
local function filter(keep, list)
  if not list then return nil end
  if keep(list[1]) then return { list[1], (filter(keep, list[2])) } end
  return filter(keep, list[2])
end
local function fold(f, acc, list)
  while list do acc, list = f(acc, list[1]), list[2] end
  return acc
end
local function range(a, b)
  local list
  for i = b, a, -1 do list = { i, list } end
  return list
end
local function round(k)
  local kept = filter(function(x) return (x + k) % 3 ~= 0 end, range(1, 1000))
  local paired = map(function(x) return { x, x + k } end, kept)
  return fold(function(sum, p) return (sum + p[1] * p[2]) % 1000003 end, 0, paired)
end
print(fold(function(sum, k) return (sum + round(k)) % 1000003 end, 0, range(1, 8000)))
