# shellcheck shell=bash
# ./run diff. It is called in the repository's root, and needs no Node.js. So it finds and pairs
# files by itself, and docs/tests/unit/compare.test.ts checks that the Compare page does the same.

chapter_source() {
    local program
    program=$(find_program "$1") || exit
    [[ $program == [0-9]* ]] || wrong_usage "'$1' is a patch. Read it in its chapter's folder."
    echo "chapters/$program/main.cpp"
}

# The file of the chapter that the one in file $1 goes on from.
source_before() {
    local number
    number=$("$BASH" tools/scripts/chapter_before.sh "$1")
    [[ $number != 00 ]] || wrong_usage "chapter 01 is the start. Try ./run diff 02."
    chapter_source "$number"
}

# The chapter's file $1, its shaders, and the files that they include, one a line.
# A file in the chapter's own folder comes before the course's.
files_of() {
    local files=("$1") i=0 pattern='<shaders/\(.*\)\.h>' name file
    while ((i < ${#files[@]})); do
        while read -r name; do
            file=${1%/*}/$name
            [[ -e $file ]] || file=shaders/$name
            [[ ! -e $file || " ${files[*]} " == *" $file "* ]] || files+=("$file")
        done < <(sed -n "s|^#include $pattern.*|\1|p" "${files[i]}")
        pattern='"\(.*\)"'
        i=$((i + 1))
    done
    printf '%s\n' "${files[@]}"
}

# The pairs of files to compare, a pair a line, for the chapters in files $1 and $2. Files are paired
# by name, then by first word and extension, and then by extension. The rest get /dev/null.
file_pairs() {
    { files_of "$1" && echo && files_of "$2"; } | awk '
        function key(path, round) {
            sub(/.*\//, "", path)
            if (round == 2) sub(/_.*\./, ".", path)
            if (round == 3) sub(/.*\./, "", path)
            return path
        }
        $0 == "" { second = 1; next }
        second { new[++news] = $0; next }
        { old[++olds] = $0 }
        END {
            for (round = 1; round <= 3; round++)
                for (n = 1; n <= news; n++)
                    for (o = 1; o <= olds && !(n in partner); o++)
                        if (!(o in taken) && key(old[o], round) == key(new[n], round))
                            partner[n] = taken[o] = old[o]
            for (n = 1; n <= news; n++) print (n in partner ? partner[n] : "/dev/null"), new[n]
            for (o = 1; o <= olds; o++) if (!(o in taken)) print old[o], "/dev/null"
        }'
}

# Compares the files $1 and $2 with the command that follows, but for the comments at their tops.
compare_below_heads() (
    copies=$(mktemp -d)
    trap 'rm -rf "$copies"' EXIT
    mkdir -p "$copies/${1%/*}" "$copies/${2%/*}"
    cp "$1" "$copies/$1"
    # The second takes the first one's comment, so that the first keeps its line numbers.
    { awk '!/^\/\// { exit } 1' "$1" && awk 'below || !/^\/\// { below = 1; print }' "$2"; } >"$copies/$2"
    cd "$copies" || exit
    if "${@:3}" "$1" "$2"; then echo "$1 and $2 have the same code."; else (($? == 1)); fi
)

show_diff() {
    (($# == 1 || $# == 2)) || wrong_usage "diff takes one or two chapters."
    local before after old new labelled
    after=$(chapter_source "${2:-$1}")
    if (($# == 1)); then before=$(source_before "$after"); else before=$(chapter_source "$1"); fi
    # The fewest changed lines, as on the Compare page. Git's --minimal sometimes finds more.
    local compare=(diff -u --minimal)
    if diff --color=auto /dev/null /dev/null 2>/dev/null; then compare+=(--color=auto); fi
    while read -r old new; do
        labelled=("${compare[@]}" --label "$old" --label "$new")
        # The numbers from 20 up are a reader's own copies, which may be formatted differently.
        if [[ $# == 2 && $new == "$after" && "$before $after" == *chapters/[2-9]* ]]; then
            compare_below_heads "$old" "$new" "${labelled[@]}" -w --ignore-blank-lines
        else
            "${labelled[@]}" "$old" "$new" || (($? == 1))
        fi
    done < <(file_pairs "$before" "$after")
}
