(** A lower bound on the cost of one path: that of the cheapest walk that keeps to its bounds, and
    pays at the start for the arcs that the path is known to use. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Lans Counting Table Routing Paths Hints Labels Potentials Index.
Import ListNotations.
Open Scope Z_scope.

(** Prepaid arcs are free when they are taken. *)
Definition prepay (q : search) (cost : arc -> Z) (to_come : node -> Z) (most : Z) : resource :=
  let paid := total cost (prepaid q) in
  {| usage := fun a => if among a (prepaid q) then 0 else cost a;
     ahead := fun v => Z.max 0 (to_come v - paid);
     budget := most - paid |}.

Definition limited (q : search) (cost : arc -> Z) (ds : table node (table node Z)) (most : option Z) :=
  match most with Some most => [prepay q cost (towards ds (destination q)) most] | None => [] end.

Definition demand_bounds (C : index) (q : search) (d : demand) : list resource :=
  limited q (delay C) (delays_to C) (max_delay d) ++ limited q (hops C) (hops_to C) (max_hops d).

(** The bound is not looked for above [most + 1], and is 0 if the oracle's labels fail the test. *)
Definition least_cost (o : oracle) (q : search) (bounds : list resource)
    (cost : arc -> Z) (to_come : node -> Z) (most : Z) : Z :=
  let r := prepay q cost to_come most in
  let (short, labels) := shortfall o q r bounds in
  let exceeded := most - budget r + short in
  if no_walk q (prepay q cost to_come exceeded :: bounds) (by_place labels) then exceeded + 1 else 0.

Section Sound.
  Context {C : index} {q : search} {p : list arc} (Searched : is_searched C (remains C) q p).
  Context (Distinct : NoDup (prepaid q)) (Used : incl (prepaid q) p).
  Notation keeps_to := (keeps_to C (remains C) q p).

  Lemma prepay_sound cost to_come most : (forall a, In a p -> 0 <= cost a) ->
    underestimates C (remains C) p cost (destination q) to_come -> total cost p <= most ->
    keeps_to (prepay q cost to_come most).
  Proof.
    intros Pos Under Most. unfold Labels.keeps_to. cbn [prepay usage ahead budget].
    set (rest := fun a => if among a _ then _ else _).
    assert (Split : forall l, NoDup l ->
      total cost l = total rest l + total (fun a => cost a * bit (among a l)) (prepaid q)).
    { intros l D. rewrite <- total_shared, <- total_add by easy. apply total_ext. intros a _.
      unfold rest. destruct (among a _); cbn [bit]; lia. }
    split.
    - rewrite (Split p (proj1 (proj2 Searched))), (total_ext _ cost (prepaid q)) in Most; [lia|].
      intros a U%Used%among_iff. rewrite U. apply Z.mul_1_r.
    - intros v l W Sub D. specialize (Under v l W Sub). rewrite (Split l D) in Under. apply Z.max_lub.
      + apply total_nonneg. intros a L. unfold rest. destruct (among a _); auto with zarith.
      + enough (total (fun a => cost a * bit (among a l)) (prepaid q) <= total cost (prepaid q)) by lia.
        apply total_le. intros a U%Used%Pos. destruct (among a l); cbn [bit]; lia.
  Qed.

  Lemma demand_bounds_sound (HC : describes C) d : incl p (open_arcs C) ->
    at_most (total (delay C) p) (max_delay d) -> at_most (total (hops C) p) (max_hops d) ->
    forall r, In r (demand_bounds C q d) -> keeps_to r.
  Proof.
    unfold demand_bounds, limited. intros Open Delay Hops r [L|L]%in_app_iff.
    - destruct (max_delay d); [destruct L as [<-|[]]|easy]. apply prepay_sound; [| |now apply Delay].
      + intros a [U _]%Open%HC. now apply HC.
      + intros v l W Sub. apply (delays_to_sound C HC); eauto using incl_tran.
    - destruct (max_hops d); [destruct L as [<-|[]]|easy]. apply prepay_sound; [| |now apply Hops].
      + intros a _. apply hops_nonneg.
      + intros v l W Sub. apply (hops_to_sound C HC); eauto using incl_tran.
  Qed.

  Theorem least_cost_sound o bounds cost to_come most : (forall r, In r bounds -> keeps_to r) ->
    (forall a, In a p -> 0 <= cost a) -> underestimates C (remains C) p cost (destination q) to_come ->
    least_cost o q bounds cost to_come most <= total cost p.
  Proof.
    intros Bounds Pos Under. unfold least_cost. destruct (shortfall _ _ _ _) as [short labels].
    destruct (no_walk _ _ _) eqn:Test; [|now apply total_nonneg]. apply Z.le_succ_l, Z.nle_gt. intros Cheap.
    rewrite (no_walk_sound _ _ _ _ _ _ Searched) in Test; [easy|].
    intros r [<-|L]; [now apply prepay_sound|auto].
  Qed.
End Sound.
