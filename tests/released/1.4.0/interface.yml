# What version 1.4.0 added to the promises. Add a folder for a later release; change nothing here.
signatures:
  companion.set_variable: [POSITIONAL_OR_KEYWORD block_id, POSITIONAL_OR_KEYWORD block, POSITIONAL_OR_KEYWORD
      kind]
  companion.set_low_noise: [POSITIONAL_OR_KEYWORD block_id, POSITIONAL_OR_KEYWORD block, VAR_POSITIONAL
      arguments]
