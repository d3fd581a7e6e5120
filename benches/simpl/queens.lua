local function safe(row, placed)
  local gap = 1
  while placed do
    local q = placed[1]
    if q == row or q == row + gap or q == row - gap then return false end
    gap, placed = gap + 1, placed[2]
  end
  return true
end
local function count(size, left, placed)
  if left == 0 then return 1 end
  local found = 0
  for row = 1, size do
    if safe(row, placed) then found = found + count(size, left - 1, { row, placed }) end
  end
  return found
end
print(count(11, 11, nil))
