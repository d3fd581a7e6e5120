(define n 1) (define f (lambda (x) n)) (define n 2) (f 0)
; ==> 2
