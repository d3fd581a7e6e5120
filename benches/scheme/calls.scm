; Non-tail calls and integer arithmetic.
(define fib (lambda (n) (if (equal? n 0) 0 (if (equal? n 1) 1 (+ (fib (+ n -1)) (fib (+ n -2)))))))
(fib 33) ; ==> 3524578
