(define Abc 'XY) (cons aBC course)
; ==> (xy . 3110)
