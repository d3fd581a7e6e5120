type 'a stream = Cons of 'a * 'a stream Lazy.t
let rec from n = Cons (n, lazy (from (n + 1)))
let rec keep p (Cons (x, rest)) =
  if p x then Cons (x, lazy (keep p (Lazy.force rest))) else keep p (Lazy.force rest)
let rec sieve (Cons (p, rest)) = Cons (p, lazy (sieve (keep (fun n -> n mod p <> 0) (Lazy.force rest))))
let rec nth n (Cons (x, rest)) = if n = 1 then x else nth (n - 1) (Lazy.force rest)
let () = print_int (nth 2500 (sieve (from 2)))
