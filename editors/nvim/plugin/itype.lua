require("itype.server").enable()
