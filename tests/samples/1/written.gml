graph [
  directed 1
  node [ id 0 label "lone" ]
  node [ id 1 label "p44/42" ]
  node [ id 2 label "b" ]
  node [ id 3 label "&#194;ge" ]
  edge [ source 2 target 1 ]
  edge [ source 0 target 1 ]
  edge [ source 3 target 2 undirected 1 ]
  edge [ source 2 target 3 undirected 1 ]
]
