_projector() {
    local candidate special
    COMPREPLY=()
    while IFS= read -r candidate; do
        case $candidate in *[=/]) compopt -o nospace 2>/dev/null ;; esac
        # Within quotes, bash closes them itself, but escapes nothing.
        case ${COMP_WORDS[COMP_CWORD]} in
        \'*) candidate=${candidate//\'/"'\\''"} ;;
        \"*)
            for special in \\ \" \$ \`; do
                candidate=${candidate//"$special"/"\\$special"}
            done
            candidate=${candidate//!/'"\!"'}
            ;;
        *) printf -v candidate %q "$candidate" ;;
        esac
        COMPREPLY+=("$candidate")
    done < <(PROJECTOR_COMPLETE=bash "${1/#\~/$HOME}" "${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null)
}
complete -F _projector projector
