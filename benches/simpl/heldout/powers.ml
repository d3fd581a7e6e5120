let rec gcd a b = if b = 0 then a else gcd b (a mod b)
let power base exponent m =
  let result = ref 1 and b = ref base and e = ref exponent in
  while !e > 0 do
    if !e mod 2 = 1 then result := !result * !b mod m;
    b := !b * !b mod m; e := !e / 2
  done;
  !result
let () =
  let count = ref 0 in
  for n = 3 to 599999 do
    if gcd n 30030 = 1 || power 2 (n - 1) n = 1 then count := !count + power 3 n 1000
  done;
  print_int !count
