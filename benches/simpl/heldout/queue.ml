let put (front, back) x = front, x :: back
let rec take = function [], back -> take (List.rev back, []) | x :: front, back -> x, (front, back)
let rec run n q sum =
  if n = 0 then sum
  else
    let job, q = take q in
    let q = put q ((job * 7 + n) mod 1000) in
    run (n - 1) (if n mod 5000 = 0 then put q n else q) (sum + job)
let () = print_int (run 6000000 ([1], []) 0)
