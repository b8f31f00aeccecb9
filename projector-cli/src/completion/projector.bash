_projector() {
    local candidate
    COMPREPLY=()
    while IFS= read -r candidate; do
        case $candidate in *[=/]) compopt -o nospace 2>/dev/null ;; esac
        # Within quotes, bash closes them itself.
        case ${COMP_WORDS[COMP_CWORD]} in
        [\"\']*) ;;
        *) printf -v candidate %q "$candidate" ;;
        esac
        COMPREPLY+=("$candidate")
    done < <(PROJECTOR_COMPLETE=bash "${1/#\~/$HOME}" "${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null)
}
complete -F _projector projector
