#!/usr/bin/env bash
# Generates models/english.txt.gz and its notice from SCOWL (apt-get install scowl).
# A line is `word<TAB>size class`, commonest class first. Possessives are left out, since
# respell looks a possessive up by its stem.
set -euo pipefail
export LC_ALL=C.UTF-8
cd "$(dirname "$0")/../models"
lists=${1:-/usr/share/dict/scowl}

for size in 10 20 35 40 50 55 60 70; do
    for file in "$lists"/{english,american,british}-*."$size"; do
        if [ -f "$file" ]; then
            case $file in
                *contractions*) cat "$file" ;;
                *) grep -v "'s$" "$file" || true ;;
            esac
        fi
    done | sed 's/.*/\L&/' | grep -E "^[[:alpha:]']+$" | sort -u | sed "s/$/\t$size/"
done | awk -F'\t' '!seen[$1]++' | gzip -9n > english.txt.gz
sed -n '/^The collective work is Copyright/,$p' /usr/share/doc/scowl/copyright > SCOWL-NOTICE
