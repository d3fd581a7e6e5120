let () =
  let seed = ref 1 and total = ref 0 in
  for x = 0 to 259 do for y = 0 to 259 do for z = 0 to 259 do
    if x * x + y * y + z * z < 67600 then (seed := (!seed * 75 + 74) mod 65537; total := !total + !seed)
  done done done;
  print_int !total
