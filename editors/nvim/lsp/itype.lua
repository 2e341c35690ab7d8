return require("itype.server").config()
