from django.utils.translation import gettext_lazy as _

from common.wording import Wording, register_steps

register_steps({"common.in_words": Wording(_("In words"), "{amount:dong}", result_style="")})
