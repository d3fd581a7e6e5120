let fix f = let self = ref (fun _ _ _ -> 0) in self := f (fun x y z -> !self x y z); !self
let tak = fix (fun tak x y z -> if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z)
let () = print_int (tak 27 18 9)
