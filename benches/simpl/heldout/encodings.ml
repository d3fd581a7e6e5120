let empty c n = n
let cons h t c n = c h (t c n)
let map f l c n = l (fun h r -> c (f h) r) n
let yes a b = a
let no a b = b
let filter p l c n = l (fun h r -> p h (c h r) r) n
let rec upto k = if k = 0 then empty else cons k (upto (k - 1))
let items = upto 2000
let rec go i sum =
  if i = 0 then sum
  else go (i - 1) (filter (fun x -> if x mod 3 = 0 then yes else no) (map (fun x -> x + i) items) (fun a b -> a + b) sum)
let () = print_int (go 3000 0)
