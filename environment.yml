# A thin wrapper round the pins that `python run.py` installs. From this folder:
#   conda env create -f environment.yml && conda activate sufp-lab && sufp-lab start .
# As with `python run.py`, your copy of the course is in study/.
name: sufp-lab
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
