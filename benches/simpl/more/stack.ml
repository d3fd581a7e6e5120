let stack = ref [1]
let push x = stack := x :: !stack
let pop () = match !stack with top :: rest -> stack := rest; top | [] -> assert false
let step = function
  | 0, n -> push n
  | 1, _ -> push (pop () + pop ())
  | 2, _ -> push (pop () * pop () mod 9973)
  | _ -> push (List.hd !stack)
let () =
  for i = 0 to 1999999 do List.iter step [3, 0; 2, 0; 0, i; 1, 0; 0, 3; 2, 0] done;
  print_int (pop ())
