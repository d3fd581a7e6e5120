; Programs are data: differentiate a polynomial in x, and then evaluate the result.
; Scheme3110 has no test for a pair, so a constant is written (quote 3).
(define second (lambda (form) (car (cdr form))))
(define third (lambda (form) (second (cdr form))))
(define make (lambda (operator a b) (cons operator (cons a (cons b '())))))

(define derive
  (letrec ((derive (lambda (e)
                     (if (equal? e 'x)
                         1
                         (if (equal? (car e) 'quote)
                             0
                             (let ((a (second e)) (b (third e)))
                               (if (equal? (car e) '+)
                                   (make '+ (derive a) (derive b))
                                   (make '+ (make '* (derive a) b) (make '* a (derive b))))))))))
    derive))

(let ((x 5))
  (eval (derive '(+ (* x x) (* '3 x)))))
; ==> 13
