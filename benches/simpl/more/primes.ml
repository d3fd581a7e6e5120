let prime n =
  let d = ref 2 in
  while !d * !d <= n && n mod !d <> 0 do incr d done;
  !d * !d > n

let rec power b e m =
  if e = 0 then 1
  else
    let half = power b (e / 2) m in
    if e mod 2 = 0 then half * half mod m else half * half mod m * b mod m

let rec digits n = if n = 0 then 0 else (n mod 10) + digits (n / 10)

let () =
  let total = ref 0 in
  for n = 2 to 299_999 do total := !total + if prime n then 1 else digits (power 3 (n - 1) n) done;
  print_int !total
