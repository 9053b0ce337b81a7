"""Mixed-integer programs, one model a module, behind one small solver interface."""
