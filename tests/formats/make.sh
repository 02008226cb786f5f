#!/usr/bin/env bash
# Writes the stored examples of a new format version: make.sh BINARY NAME [SETTING]
# They hold every kind of evidence, folded and journalled changes, and a trained model.
set -euo pipefail
respell=$(realpath "$1")
out=$(realpath "$(dirname "$0")")/$2
titles=$(realpath "$(dirname "$0")/../../src/cli/demo/products.csv")
work=/tmp/respell-format-$2
mkdir "$work"
trap 'rm -rf "$work"' EXIT
cd "$work"
export RESPELL_STORE=store

printf 'id,title,aisle\na,velmont,7\nb,quorley,7\ne,read_all_rows,9\n' > corpus.csv
printf 'user,time,query\nann,0,velmot\nann,5,velmont\n' > log.csv
printf 'zorvan\t50\n' > counts.tsv
printf 'hallam\n' > words.txt
printf '[replace]\ntap = "faucet"\n' > rules.toml
cp "$titles" titles.csv
"$respell" index --corpus corpus.csv --corpus titles.csv --log log.csv --counts counts.tsv \
    --lexicon words.txt --rules rules.toml --set min-users=2 --filterable aisle --show aisle
printf 'id,title\nc,brantley\n' | "$respell" upsert -
"$respell" fold
"$respell" delete b
printf 'user,time,query\nbo,0,brantly\nbo,5,brantley\ncy,0,mirrors\n' | "$respell" record -
"$respell" erase cy
printf 'user,time,query\ndee,0,mirrors\n' | "$respell" record -
printf 'id,title\nd,ladder\n' | "$respell" upsert -
"$respell" delete d
printf 'synonyms = [["tarn", "velmont"]]\npin = ["zebra rug"]\n[replace]\nspigot = "valve"\n' | "$respell" rules -
# The default model changes `zorvanz`, so one that learns to leave it alone wins and is kept.
for pair in 'zorvanz zorvanz' 'velmnt velmont' 'brantly brantley' 'zorvn zorvan' 'hallm hallam'; do
    tail -n +2 titles.csv | cut -d, -f2 | sed "s/.*/& ${pair% *}\t& ${pair#* }/"
done | "$respell" train -
printf 'id,title,acl,owner\n1,Velmont report,auth0|alice,auth0|alice\n2,Velbrook report,auth0,auth0\n3,Velquist report,Quorley-Board,bob\n' > office.csv
"$respell" index --index office --corpus office.csv --filterable acl --filterable owner --set "${3:-language=other}"
printf 'user,query,hits\n' | cat - <(printf '%s,velmont audit,0\n%s,velmont review,5\n' a a b b c c) | "$respell" record --index office -
"$respell" rules --index office --ban 'velbrook report'
"$respell" backup "$out-backup.tar.gz"
tar --owner=0 --group=0 --exclude=store/tables -czf "$out-store.tar.gz" store
"$respell" publish --to "file://$work/shelf"
tar --owner=0 --group=0 -czf "$out-snapshot.tar.gz" shelf

# A snapshot with a permission, a field whose values have parts, and a word that only one person searched for.
rm -r store shelf
cat > office.csv <<'END'
id,title,acl,aisle
1,Velmont report,auth0|alice,garden
2,Velbrook report,auth0,garden|tools
3,Velquist staff report,"[""auth0"", ""staff"", ""zorvan@example.org"", ""Quorley-Board""]",tools
END
printf 'user,query\nann,secretarial\n' > log.csv
"$respell" index --corpus office.csv --log log.csv --filterable acl --filterable aisle
"$respell" publish --to "file://$work/shelf"
tar --owner=0 --group=0 -czf "$out-office-snapshot.tar.gz" shelf
