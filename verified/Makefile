# Checks the proofs and builds the program that ./check runs.
# On Debian it needs the packages coq, ocaml, ocaml-findlib and libzarith-ocaml-dev.

SOURCES := $(wildcard *.v)
PROOFS := $(filter-out Extract.vo,$(SOURCES:.v=.vo))
COQC := timeout 600 coqc -q -noglob -Q . Uspr

all: $(PROOFS) _build/checker

%.vo: %.v
	$(COQC) $<

Extract.vo: Extract.v
	rm -rf _build && mkdir _build
	$(COQC) -w -extraction -o $(CURDIR)/$@ $<
	grep -x 'Closed under the global context' _build/assumptions.out || ! cat _build/assumptions.out

_build/checker: Extract.vo $(wildcard driver/*.ml)
	rm -rf _build/driver && cp -r driver _build
	cd _build && ocamlfind ocamlopt -package zarith -linkpkg -inline 100 -w -a -I driver \
	  $$(ocamlfind ocamldep -I driver -sort *.mli *.ml driver/*.ml) -o checker

# Coq's separate checker reads the compiled proofs again.
recheck: all
	timeout 1800 coqchk -silent -o -Q . Uspr Uspr.Checker Uspr.SplitChecker Uspr.Example

.depend: $(SOURCES)
	coqdep -Q . Uspr $(SOURCES) >$@

clean:
	rm -rf *.vo *.vok *.vos .*.aux .*.cache .depend _build

.PHONY: all recheck clean
.DELETE_ON_ERROR:
include .depend
