function __projector_complete
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l current (commandline --current-token --cut-at-cursor | string unescape)
    PROJECTOR_COMPLETE=fish $words[1] $words "$current" 2>/dev/null
end
complete --command projector --no-files --keep-order --arguments '(__projector_complete)'
