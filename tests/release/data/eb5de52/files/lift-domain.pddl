(define (domain lift)
  (:requirements :strips :typing :action-costs)
  (:types floor person)
  (:predicates (lift-at ?f - floor) (at ?p - person ?f - floor) (inside ?p - person) (shaft ?a ?b - floor))
  (:functions (total-cost) - number (height ?a ?b - floor) - number)
  (:action move
    :parameters (?a ?b - floor)
    :precondition (and (lift-at ?a) (shaft ?a ?b))
    :effect (and (not (lift-at ?a)) (lift-at ?b) (increase (total-cost) (height ?a ?b))))
  (:action board
    :parameters (?p - person ?f - floor)
    :precondition (and (lift-at ?f) (at ?p ?f))
    :effect (and (not (at ?p ?f)) (inside ?p) (increase (total-cost) 1)))
  (:action leave
    :parameters (?p - person ?f - floor)
    :precondition (and (lift-at ?f) (inside ?p))
    :effect (and (not (inside ?p)) (at ?p ?f) (increase (total-cost) 1))))
