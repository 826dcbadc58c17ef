; A van carries parcels along roads. It holds one parcel at a time.
(define (domain courier)
  (:requirements :strips :typing :action-costs)
  (:types place parcel)
  (:predicates (van-at ?p - place) (at ?x - parcel ?p - place) (aboard ?x - parcel) (empty) (road ?a ?b - place))
  (:functions (total-cost) - number (length ?a ?b - place) - number)

  (:action drive
    :parameters (?from ?to - place)
    :precondition (and (van-at ?from) (road ?from ?to))
    :effect (and (not (van-at ?from)) (van-at ?to) (increase (total-cost) (length ?from ?to))))

  (:action load
    :parameters (?x - parcel ?p - place)
    :precondition (and (van-at ?p) (at ?x ?p) (empty))
    :effect (and (not (at ?x ?p)) (not (empty)) (aboard ?x) (increase (total-cost) 1)))

  (:action unload
    :parameters (?x - parcel ?p - place)
    :precondition (and (van-at ?p) (aboard ?x))
    :effect (and (not (aboard ?x)) (empty) (at ?x ?p) (increase (total-cost) 1))))
