(letrec ((even (lambda (n) (if (equal? n 0) #t (odd (+ n -1)))))
         (odd (lambda (n) (if (equal? n 0) #f (even (+ n -1))))))
  (even 1001))
; ==> #f
