let () =
  let best = ref 0 in
  for start = 1 to 299_999 do
    let n = ref start and steps = ref 0 in
    while !n <> 1 do
      n := if !n mod 2 = 0 then !n / 2 else (3 * !n) + 1;
      incr steps
    done;
    if !steps > !best then best := !steps
  done;
  print_int !best
