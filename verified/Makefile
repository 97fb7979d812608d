# Builds the proofs. It needs Coq 8.16.

SOURCES := $(wildcard *.v)
COQC := timeout 600 coqc -q -Q . Uspr

all: $(SOURCES:.v=.vo)

%.vo: %.v
	$(COQC) -noglob $<

.depend: $(SOURCES)
	coqdep -Q . Uspr $(SOURCES) >$@

clean:
	rm -rf *.vo *.vok *.vos *.glob .*.aux .*.cache .depend _build

.PHONY: all clean
.DELETE_ON_ERROR:
include .depend
