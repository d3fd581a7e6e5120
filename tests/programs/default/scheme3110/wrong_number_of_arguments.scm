((lambda (x) x) 1 2)
; ==> runtime error
