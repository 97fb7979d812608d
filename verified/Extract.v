(** The theorems that the program rests on, and the extraction of the program to OCaml.

    The build fails if either has an assumption. The directives are trusted: with those of
    Coq's library, they replace binary numbers by Zarith's. *)

From Coq Require Import ZArith QArith ExtrOcamlBasic ExtrOcamlZBigInt.
From Uspr Require Import Spec SplitSpec Checker SplitChecker.

Definition guarantee : forall help I C, check help I C = Accepted ->
  claim_holds I (claimed C) /\ forall s, offered C = Some s -> solution_holds I s := check_sound.
Definition split_guarantee : forall help surveyor I C, check_split help surveyor I C = Accepted ->
  split_claim_holds I (claimed C) /\ forall s, offered C = Some s -> split_solution_holds I s := check_split_sound.
Definition guarantees := conj guarantee split_guarantee.
Redirect "_build/assumptions" Print Assumptions guarantees.

Extract Inlined Constant N.eqb => "Big_int_Z.eq_big_int".
Extract Inlined Constant N.eq_dec => "Big_int_Z.eq_big_int".
Extract Inlined Constant N.ltb => "Big_int_Z.lt_big_int".
Extract Inlined Constant N.leb => "Big_int_Z.le_big_int".
Extract Inlined Constant Z.ltb => "Big_int_Z.lt_big_int".
Extract Inlined Constant Z.leb => "Big_int_Z.le_big_int".
Extract Inlined Constant N.odd => "Zarith.is_odd".
Extract Inlined Constant N.div2 => "Zarith.half".

Extraction Blacklist Bool Int List String Zarith.
Cd "_build".
Separate Extraction check check_split.
