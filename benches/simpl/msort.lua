local function random(n, seed)
  local list
  for _ = 1, n do list, seed = { seed, list }, (seed * 1103 + 12345) % 1000003 end
  return list
end

-- A loop, because LuaJIT's stack cannot hold the recursion.
local function merge(a, b)
  local head = {}
  local last = head
  while a and b do
    if a[1] <= b[1] then last[2], a = { a[1], false }, a[2] else last[2], b = { b[1], false }, b[2] end
    last = last[2]
  end
  last[2] = a or b
  return head[2]
end

local function sort(list)
  if not list or not list[2] then return list end
  local a, b
  while list do list, a, b = list[2], b, { list[1], a } end
  return merge(sort(a), sort(b))
end

local list, digest = sort(random(400000, 42)), 0
while list do list, digest = list[2], (digest * 31 + list[1]) % 1000003 end
print(digest)
