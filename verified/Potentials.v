(** Lower bounds on the cost to a target. Numbers on the nodes that fall along no arc by more than
    its cost, and are at most 0 at the target, are such bounds. The oracle finds them. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Counting Table Hints.
Import ListNotations.
Open Scope Z_scope.

(** Wrong numbers give way to 0 everywhere. *)
Definition potential (o : oracle) (edges : list (node * Z * node)) (t : node) : table node Z :=
  let d := of_list (distances_to o edges t) in
  if (get_or 0 d t <=? 0) && forallb (fun '(u, c, v) => get_or 0 d u <=? c + get_or 0 d v) edges
  then d else Empty.

(** By target. Only [targets] get more than 0. *)
Definition potentials (o : oracle) (I : instance) (arcs : list arc) (cost : arc -> Z) (targets : list node) :=
  tabulate targets (potential o (map (fun a => (from I a, cost a, to I a)) arcs)).

Definition towards (ds : table node (table node Z)) (t : node) : node -> Z := get_or 0 (get_or Empty ds t).

Definition underestimates (I : instance) (S : state) (arcs : list arc) (cost : arc -> Z) t (d : node -> Z) :=
  forall v p, walk I S v t p -> incl p arcs -> d v <= total cost p.

Lemma potentials_sound o I S arcs cost targets t : (forall a, In a arcs -> 0 <= cost a) ->
  underestimates I S arcs cost t (towards (potentials o I arcs cost targets) t).
Proof.
  intros Pos. assert (Zero : underestimates I S arcs cost t (get_or 0 Empty)).
  { intros v p _ Sub. apply total_nonneg. auto. }
  unfold towards, potentials. set (f := potential _ _). pose proof (recall_tabulate targets f t) as E.
  unfold recall in E. unfold get_or at 2. destruct (get _ t); [|easy]. rewrite E. unfold f, potential.
  destruct (_ && _) eqn:Test; [|easy]. apply andb_true_iff in Test as [End%Z.leb_le All].
  rewrite forallb_forall in All. intros v p. revert v.
  induction p as [|a p IH]; intros v W Sub; [now rewrite W|].
  destruct W as (_ & _ & <- & W), (incl_cons_inv Sub) as [L Rest]. specialize (IH _ W Rest).
  specialize (All _ (in_map _ _ _ L)). apply Z.leb_le in All. sums. lia.
Qed.
