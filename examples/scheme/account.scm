; A closure keeps its own variables, and set! changes them.
(define open-account
  (lambda (balance)
    (lambda (amount)
      (set! balance (+ balance amount))
      balance)))

(define savings (open-account 100))
(define wallet (open-account 5))
(savings 20)
(cons (savings 3) (wallet 1))
; ==> (123 . 6)
