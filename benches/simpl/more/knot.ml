let rec fix f x = f (fix f) x
let choose = fix (fun choose n k -> if k = 0 || k = n then 1 else choose (n - 1) (k - 1) + choose (n - 1) k)
let fib = fix (fun fib n -> if n < 2 then n else fib (n - 1) + fib (n - 2))
let () = print_int (choose 24 12 + fib 31)
