(** Persistent maps, as digital search trees: each node holds a key, and a search descends by the
    bits of the key's hash. No lemma depends on the hash or on the shape. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec.
Import ListNotations.
Open Scope Z_scope.

Class Key (K : Type) := {
  same : K -> K -> bool;
  hash : K -> N;
  same_spec : forall x y, reflect (x = y) (same x y) }.

#[export] Instance number_key : Key N := {| same := N.eqb; hash := fun k => k; same_spec := N.eqb_spec |}.

(** Any odd number. Under a name, the extracted program builds it only once. *)
Definition hash_factor : N := 1237.

#[export, refine] Instance pair_key {A B} `{Key A} `{Key B} : Key (A * B) :=
  {| same := fun x y => same (fst x) (fst y) && same (snd x) (snd y);
     hash := fun x => (hash (fst x) * hash_factor + hash (snd x))%N |}.
Proof.
  intros [a b] [c d]. cbn.
  destruct (same_spec a c), (same_spec b d); constructor; congruence.
Defined.

Inductive table (K A : Type) := Empty | Entry (l : table K A) (k : K) (x : A) (r : table K A).
Arguments Empty {K A}.
Arguments Entry {K A}.

Section Table.
  Context {K A : Type} `{Key K}.
  Implicit Types (t : table K A) (k : K).

  Fixpoint get_by t k (bits : N) : option A :=
    match t with
    | Empty => None
    | Entry l j x r => if same j k then Some x else get_by (if N.odd bits then r else l) k (N.div2 bits)
    end.

  Fixpoint set_by t k (x : A) (bits : N) : table K A :=
    match t with
    | Empty => Entry Empty k x Empty
    | Entry l j y r =>
      if same j k then Entry l k x r
      else if N.odd bits then Entry l j y (set_by r k x (N.div2 bits))
      else Entry (set_by l k x (N.div2 bits)) j y r
    end.

  Definition get t k := get_by t k (hash k).
  Definition set t k x := set_by t k x (hash k).
  Definition get_or (default : A) t k := match get t k with Some x => x | None => default end.

  Fixpoint entries t : list (K * A) :=
    match t with Empty => [] | Entry l k x r => (k, x) :: entries l ++ entries r end.

  (** Of two entries with one key, the first stays. *)
  Definition of_list (l : list (K * A)) : table K A := fold_right (fun e t => set t (fst e) (snd e)) Empty l.

  Lemma get_set t k x j : get (set t k x) j = if same k j then Some x else get t j.
  Proof.
    unfold get, set. destruct (same_spec k j) as [<-|Other].
    - generalize (hash k). induction t as [|l IHl i y r IHr]; intros b; cbn.
      + now destruct (same_spec k k).
      + destruct (same i k) eqn:E; [cbn; now destruct (same_spec k k)|].
        destruct (N.odd b) eqn:O; cbn; now rewrite E, O.
    - generalize (hash k), (hash j). induction t as [|l IHl i y r IHr]; intros b c; cbn.
      + destruct (same_spec k j), (N.odd c); easy.
      + destruct (same_spec i k) as [->|]; [cbn; now destruct (same_spec k j)|].
        destruct (N.odd b); cbn; destruct (same i j), (N.odd c); auto.
  Qed.

  Lemma get_entries t k x : get t k = Some x -> In (k, x) (entries t).
  Proof.
    unfold get. generalize (hash k). induction t as [|l IHl i y r IHr]; intros b; cbn; [easy|].
    rewrite in_app_iff. destruct (same_spec i k); [left; congruence|]. destruct (N.odd b); eauto.
  Qed.

  Lemma entries_set t k x e : In e (entries (set t k x)) -> e = (k, x) \/ In e (entries t).
  Proof.
    unfold set. generalize (hash k). induction t as [|l IHl i y r IHr]; intros b; cbn; [intuition|].
    specialize (IHl (N.div2 b)). specialize (IHr (N.div2 b)).
    destruct (same i k), (N.odd b); cbn; rewrite !in_app_iff; intuition.
  Qed.

  Lemma total_set f t k x : total f (entries (set t k x)) =
    total f (entries t) + f (k, x) - match get t k with Some y => f (k, y) | None => 0 end.
  Proof.
    assert (Split : forall l j y r,
      total f (entries (Entry l j y r)) = f (j, y) + total f (entries l) + total f (entries r)).
    { intros l j y r. unfold total. cbn. induction (entries l); cbn; lia. }
    unfold get, set. generalize (hash k). induction t as [|l IHl i y r IHr]; intros b; [cbn; lia|].
    cbn [get_by set_by]. destruct (same_spec i k) as [->|], (N.odd b); rewrite !Split, ?IHl, ?IHr; lia.
  Qed.

  Lemma entries_of_list l e : In e (entries (of_list l)) -> In e l.
  Proof.
    induction l as [|[k x] l IH]; cbn; [easy|]. intros [E|E]%entries_set; auto.
  Qed.

  (** [f], with its values on [keys] computed in advance. *)
  Definition tabulate (keys : list K) (f : K -> A) : table K A := of_list (map (fun k => (k, f k)) keys).
  Definition recall t (f : K -> A) k : A := match get t k with Some x => x | None => f k end.

  Lemma recall_tabulate keys f k : recall (tabulate keys f) f k = f k.
  Proof.
    unfold recall. destruct (get _ k) eqn:E; [|easy].
    apply get_entries, entries_of_list, in_map_iff in E as (j & E & _). congruence.
  Qed.
End Table.

(** Adds up the numbers that have the same key. *)
Definition add_to {K} `{Key K} (t : table K Z) (e : K * Z) : table K Z :=
  set t (fst e) (snd e + get_or 0 t (fst e)).
Definition collect {K} `{Key K} (terms : list (K * Z)) : table K Z := fold_left add_to terms Empty.

Lemma total_collect {K} `{Key K} (x : K -> Z) terms :
  total (fun e => snd e * x (fst e)) (entries (collect terms)) = total (fun e => snd e * x (fst e)) terms.
Proof.
  set (f := fun e => _). unfold collect.
  enough (G : forall t, total f (entries (fold_left add_to terms t)) = total f (entries t) + total f terms)
    by now rewrite G.
  induction terms as [|e terms IH]; intros t; cbn [fold_left]; [cbn; lia|].
  change (total f (e :: terms)) with (f e + total f terms).
  rewrite IH. unfold add_to, get_or. rewrite total_set. destruct (get t (fst e)); unfold f; cbn [fst snd]; lia.
Qed.
