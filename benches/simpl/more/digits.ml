let () =
  let total = ref 0 in
  for n = 0 to 3999999 do
    let rest = ref n in
    while !rest > 0 do total := !total + !rest mod 10; rest := !rest / 10 done
  done;
  print_int !total
