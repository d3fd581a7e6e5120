(let ((x 1)) (eval '(set! x 5)) x)
; ==> 5
