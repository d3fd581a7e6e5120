(define run (lambda (f y) (f '(* y y)))) (run eval 7)
; ==> 49
