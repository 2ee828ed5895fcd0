# The changeovers come from a spreadsheet, saved with a title, semicolons and decimal commas.
plant "Bottling line"
time h

machines Line

product Water volume 40
  tech rate 10 on Line
product Lemonade volume 27
  tech rate 9 on Line
product Cola volume 45
  tech rate 9 on Line

setup Line from "changeovers.csv"
