#!/usr/bin/env bash
# Generates models/characters.txt.gz and its notice from Unihan (apt-get install unicode-data bzip2).
# A line is a character in common use, as a hexadecimal code point, and three codes of its shape:
# Cangjie, the four corners, and its phonetic series.
set -euo pipefail
export LC_ALL=C
cd "$(dirname "$0")/../models"

bzcat "${1:-/usr/share/unicode}/Unihan_DictionaryLikeData.txt.bz2" | awk -F'\t' '
    { code = substr($1, 3); split($3, first, /[ .*x]/) }
    $2 == "kCangjie" { cangjie[code] = $3 }
    $2 == "kFourCornerCode" { corners[code] = first[1] }
    $2 == "kPhonetic" { series[code] = first[1] + 0 }
    $2 == "kUnihanCore2020" && $3 ~ /[GT]/ && code ~ /^[4-9]...$/ {
        print code "\t" cangjie[code] "\t" corners[code] "\t" series[code]
    }' | gzip -9n > characters.txt.gz
sed -n '/COPYRIGHT AND PERMISSION NOTICE/,$p' /usr/share/doc/unicode-data/copyright > UNICODE-NOTICE
