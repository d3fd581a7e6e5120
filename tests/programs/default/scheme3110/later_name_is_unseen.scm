(define f (lambda (x) later)) (define later 1) (f 0)
; ==> runtime error
