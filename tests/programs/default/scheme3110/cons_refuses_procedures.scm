(cons car 1)
; ==> runtime error
