(** Membership as a number, so that statements about paths become sums. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks.
Import ListNotations.
Open Scope Z_scope.

Arguments total : simpl never.
Notation bit := Z.b2z.

Lemma total_nil {A} (f : A -> Z) : total f [] = 0.
Proof. reflexivity. Qed.

Ltac sums := rewrite ?total_app, ?total_cons, ?total_nil in *.

Lemma total_swap {A B} (f : A -> B -> Z) l k :
  total (fun x => total (f x) k) l = total (fun y => total (fun x => f x y) l) k.
Proof.
  induction l as [|x l IH]; [symmetry; now apply total_zero|].
  now rewrite total_cons, IH, <- total_add.
Qed.

Lemma total_selected {A} (f : A -> Z) g l : total f (filter g l) = total (fun x => f x * bit (g x)) l.
Proof.
  induction l as [|x l IH]; [easy|]. cbn [filter]. rewrite total_cons.
  destruct (g x); sums; cbn [bit]; lia.
Qed.

Lemma total_length {A} (l : list A) : total (fun _ => 1) l = Z.of_nat (length l).
Proof. induction l; cbn [length]; sums; lia. Qed.

Lemma hops_nonneg I a : 0 <= hops I a.
Proof. unfold hops. now destruct lan. Qed.

Fixpoint among (x : N) (l : list N) : bool :=
  match l with [] => false | y :: rest => (x =? y)%N || among x rest end.

Lemma among_iff x l : among x l = true <-> In x l.
Proof. induction l; cbn; [easy|]. rewrite orb_true_iff, N.eqb_eq. intuition. Qed.

Lemma among_spec x l : reflect (In x l) (among x l).
Proof. apply iff_reflect. now rewrite among_iff. Qed.

Lemma among_count x l : NoDup l -> bit (among x l) = total (fun y => bit (x =? y)%N) l.
Proof.
  induction 1 as [|y l New _ IH]; [easy|]. rewrite total_cons, <- IH. cbn [among].
  destruct (N.eqb_spec x y) as [->|]; [|easy]. now destruct (among_spec y l).
Qed.

(** The sum over what two lists share can be taken over either. *)
Lemma total_shared f p q : NoDup p -> NoDup q ->
  total (fun a => f a * bit (among a q)) p = total (fun a => f a * bit (among a p)) q.
Proof.
  intros P Q.
  assert (Double : forall p q, NoDup q -> total (fun a => f a * bit (among a q)) p =
    total (fun a => total (fun b => f a * bit (a =? b)%N) q) p).
  { intros l k K. apply total_ext. intros a _. now rewrite total_scale, among_count. }
  rewrite !Double, total_swap by easy. apply total_ext. intros a _. apply total_ext. intros b _.
  rewrite (N.eqb_sym a b). destruct (N.eqb_spec b a) as [->|]; cbn [bit]; lia.
Qed.

Lemma total_within f p all : NoDup p -> NoDup all -> incl p all ->
  total (fun a => f a * bit (among a p)) all = total f p.
Proof.
  intros P A Sub. rewrite total_shared by easy. apply total_ext. intros a L%Sub%among_iff.
  rewrite L. apply Z.mul_1_r.
Qed.

Lemma distinct_values {A B} (f : A -> B) l x y : NoDup (map f l) -> In x l -> In y l -> f x = f y -> x = y.
Proof.
  induction l as [|z l IH]; [easy|]. cbn [map]. intros [New D]%NoDup_cons_iff [->|X] [->|Y] E; auto;
    destruct New; [rewrite E|rewrite <- E]; now apply in_map.
Qed.
