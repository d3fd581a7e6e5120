let disc r x y = x * x + y * y < r * r
let box w x y = x > -w && x < w && y > -w && y < w
let shift dx dy p x y = p (x - dx) (y - dy)
let turn p x y = p y (-x)
let union p q x y = p x y || q x y
let minus p q x y = p x y && not (q x y)
let rec picture n =
  if n = 0 then minus (box 6) (disc 4)
  else union (shift (n * 5) n (picture (n - 1))) (turn (shift (-n) (n * 4) (picture (n - 1))))
let result =
  let p = picture 5 and count = ref 0 in
  for row = 0 to 2500 - 1 do
    for x = -50 to 49 do if p x (row mod 100 - 50) then incr count done
  done;
  !count
let () = Printf.printf "%d\n" result
