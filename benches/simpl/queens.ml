let rec safe row gap = function
  | [] -> true
  | q :: rest -> q <> row && q <> row + gap && q <> row - gap && safe row (gap + 1) rest

let rec count size left placed =
  if left = 0 then 1
  else
    let rec attempt row found =
      if row > size then found
      else attempt (row + 1) (if safe row 1 placed then found + count size (left - 1) (row :: placed) else found)
    in
    attempt 1 0

let () = print_int (count 11 11 [])
