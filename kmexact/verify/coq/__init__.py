"""A second judge: folders of Coq files that build by themselves. Writing them needs no Coq."""
