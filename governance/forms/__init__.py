from governance.forms.votes import BoardVoteForm, ShareholderVoteForm

__all__ = ["BoardVoteForm", "ShareholderVoteForm"]
