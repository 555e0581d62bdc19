@rem The npm scripts use exec, so that signals reach Duebook. This stands in for it on Windows.
@%*
