let zero f x = x
let next n f x = f (n f x)
let plus m n f x = m f (n f x)
let times m n f = m (n f)
let before n f x = n (fun g h -> h (g f)) (fun _ -> x) (fun u -> u)
let rec numeral k = if k = 0 then zero else next (numeral (k - 1))
let rec total i sum =
  if i = 0 then sum
  else total (i - 1) (sum + before (times (numeral 150) (plus (numeral i) (numeral 50))) succ 0)
let () = print_int (total 450 0)
