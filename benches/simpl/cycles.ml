let () =
  let total = ref 0 in
  for i = 0 to 7_999_999 do
    let k = i mod 7 in
    let knot = ref (fun n -> n) in
    (knot := fun n -> if n = 0 then k else !knot (n - 1));
    total := (!total + !knot 1) mod 1000003
  done;
  print_int !total
