; Higher-order functions over short-lived lists.
(define range (lambda (n) (if (equal? n 0) '() (cons n (range (+ n -1))))))
(define map (lambda (f l) (if (equal? l '()) '() (cons (f (car l)) (map f (cdr l))))))
(define fold (lambda (f acc l) (if (equal? l '()) acc (fold f (f acc (car l)) (cdr l)))))
(define reverse (lambda (l) (fold (lambda (acc x) (cons x acc)) '() l)))
(define round (lambda (sum k) (fold + sum (reverse (map (lambda (x) (* x k)) (range 1000))))))
(fold round 0 (range 2000)) ; ==> 1001500500000
