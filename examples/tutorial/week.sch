plant "Bottling"
time h
start 2027-03-08 06:00
split no
table orders "orders.csv"
table rates "rates.csv"
table changeovers "changeovers.csv"
shifts L1 L2: mon-fri 06:00-16:00
