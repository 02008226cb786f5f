#!/usr/bin/env bash
# Generates models/english.txt.gz, antonyms.txt and their notices from SCOWL, CMU Sphinx's language model and WordNet
# (apt-get install scowl pocketsphinx-en-us sphinxbase-utils wordnet-base), and from three lists of names on npm:
# two of CSpell's (MIT), and the titles of Simple Icons (CC0, which asks for no notice).
# A line is `word<TAB>size class<TAB>rarity<TAB>senses`, commonest class first. Rarity is minus the word's log
# probability in tenths of a nat, or 0 if Sphinx lacks it. Class 95 holds the words that SCOWL
# lacks, which are mostly names. Possessives are left out, since respell looks them up by their stem.
set -euo pipefail
export LC_ALL=C.UTF-8
cd "$(dirname "$0")/../models"
lists=${1:-/usr/share/dict/scowl}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Debian's converter aborts after the unigrams, which are all that is wanted.
sphinx_lm_convert -i /usr/share/pocketsphinx/model/en-us/en-us.lm.bin -o "$scratch/arpa" -ofmt arpa \
    2> /dev/null || true
awk -F'\t' 'NF == 3 && $2 ~ /^[a-z]+('\''[a-z]+)?$/ { printf "%s\t%d\n", $2, 0.5 - 23.02585 * $1 }' \
    "$scratch/arpa" > "$scratch/rarity"
test "$(wc -l < "$scratch/rarity")" -gt 70000

for package in companies=@cspell/dict-companies@3.2.14 software=@cspell/dict-software-terms@5.4.11 \
    icons=simple-icons@16.38.0; do
    mkdir "$scratch/${package%=*}"
    (cd "$scratch" && tar -xzf "$(npm pack --silent "${package#*=}")" -C "${package%=*}" --strip-components 1)
done

{
    for size in 10 20 35 40 50 55 60 70; do
        for file in "$lists"/{english,american,british}-*."$size"; do
            if [ -f "$file" ]; then
                case $file in
                    *contractions*) cat "$file" ;;
                    *) grep -v "'s$" "$file" || true ;;
                esac
            fi
        done | sed 's/.*/\L&/' | grep -E "^[[:alpha:]']+$" | sort -u | sed "s/$/\t$size/"
    done
    sort -t$'\t' -k2,2n -k1,1 "$scratch/rarity" | cut -f1 | grep -v "'" | sed 's/$/\t95/'
    ../scripts/names.py /usr/share/wordnet "$scratch" | sed 's/$/\t95/'
} | awk -F'\t' 'NR == FNR { rarity[$1] = $2; next } !seen[$1]++ { print $0 "\t" rarity[$1] + 0 }' "$scratch/rarity" - |
    ../scripts/senses.py | gzip -9n > english.txt.gz
../scripts/antonyms.py > antonyms.txt
sed -n '/^The collective work is Copyright/,$p' /usr/share/doc/scowl/copyright > SCOWL-NOTICE
sed -n '/^Files: \*/,/^$/p' /usr/share/doc/pocketsphinx-en-us/copyright | sed '1d; s/^ \.\?//' > SPHINX-NOTICE
sed -n '/^Files: \*/,/^$/p' /usr/share/doc/wordnet-base/copyright | sed '1d; s/^ \.\?//' > WORDNET-NOTICE
cp "$scratch/companies/LICENSE" CSPELL-NOTICE
