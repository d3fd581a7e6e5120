local total = 0
for i = 0, 7999999 do
  local k = i % 7
  local knot = function(n) return n end
  knot = function(n)
    if n == 0 then return k end
    return knot(n - 1)
  end
  total = (total + knot(1)) % 1000003
end
print(total)
