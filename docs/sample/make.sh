#!/bin/sh
# Makes the sample reports again, from full-length simulated runs. Needs pdftoppm.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/assay" ../../cmd/assay
export XDG_CONFIG_HOME="$work/config" # a key made for the occasion
"$work/assay" collect spc1 --simulate --capacity 2000.01GB --iops 10000 --seed 1 --out "$work/run"
"$work/assay" collect replication "$work/run"
"$work/assay" report "$work/run" --disclosure disclosure.yaml --out "$work/report"
cp "$work/report/fdr.pdf" fdr.pdf
pdftoppm -png -r 80 -singlefile "$work/report/executive-summary.pdf" executive-summary
"$work/assay" collect pts all --simulate --capacity 960GB --write-cache off --seed 1 --out "$work/pts"
"$work/assay" report "$work/pts" --disclosure drive.yaml --out "$work/pts-report"
cp "$work/pts-report/report.pdf" pts.pdf
"$work/assay" collect ssd all,hir,xsr,dirth --profile enterprise --simulate --capacity 960GB --seed 1 --out "$work/ssd"
"$work/assay" report "$work/ssd" --disclosure drive.yaml --out "$work/ssd-report"
cp "$work/ssd-report/report.pdf" ssd.pdf
