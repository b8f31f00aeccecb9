#compdef projector
_projector() {
    local candidate
    local -a whole partial
    # The candidates have the home folder in full.
    [[ $PREFIX == '~/'* ]] && PREFIX=$HOME${PREFIX#\~}
    for candidate in ${(f)"$(PROJECTOR_COMPLETE=zsh ${~words[1]} "${(@Q)words[1,CURRENT-1]}" "${(Q)PREFIX}" 2>/dev/null)"}; do
        if [[ ${${candidate//\\:/_}%%:*} == *[=/] ]]; then partial+=($candidate); else whole+=($candidate); fi
    done
    _describe projector whole -- partial -S ''
}
# It works both as a file in $fpath and when it is sourced.
if [[ $funcstack[1] == _projector ]]; then _projector "$@"; else compdef _projector projector; fi
