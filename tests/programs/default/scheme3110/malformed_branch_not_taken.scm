(if #t 1 (lambda))
; ==> syntax error
